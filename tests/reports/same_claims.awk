# Exits with 1 unless the claims tables `kept` and `fresh` say the same. Needs csv.awk. Where a claim stands in its file
# is not compared, so that a new comment does not call for a long run.
function size(x) { return x < 0 ? -x : x }

function digits(number) {
  sub(/e.*/, "", number)
  gsub(/[-.]/, "", number)
  sub(/^0+/, "", number)
  return length(number)
}

# The table prints 6 digits or at least 10, without trailing zeros, and another machine may round the last the other way.
function same_number(a, b) {
  return size(a - b) <= 1e-12 + size(a) * (digits(a) <= 6 && digits(b) <= 6 ? 1.1e-5 : 2e-9)
}

function same_but_for_rounding(a, b,    numeral, before, number) {
  numeral = "-?[0-9]+(\\.[0-9]+)?(e[-+]?[0-9]+)?"
  while (match(a, numeral)) {
    before = substr(a, 1, RSTART - 1)
    number = substr(a, RSTART, RLENGTH)
    a = substr(a, RSTART + RLENGTH)
    if (!match(b, numeral) || substr(b, 1, RSTART - 1) != before) return 0
    if (!same_number(number, substr(b, RSTART, RLENGTH))) return 0
    b = substr(b, RSTART + RLENGTH)
  }
  return a == b
}

function has_axis(row,    number, text, found) {
  while ((getline text < row["case"]) > 0) {
    if (++number <= row["line"] + 0) continue
    if (text ~ /^\[\[/) break
    if (text ~ /^along *=/) found = 1
  }
  close(row["case"])
  return found
}

function without_place(row, axis,    check, at) {
  check = row["check"]
  at = row["at"]
  sub(/ in patch [^(]*/, "", check)
  if (axis) sub(/=[^=]*$/, "", at)
  return check "\n" at
}

# A row shows the patch and the point with the largest error. Among equal errors, rounding chooses.
function is_tie(    axis) {
  if (old["error"] == "" || !same_but_for_rounding(old["error"], new["error"])) return 0
  axis = has_axis(new)
  return without_place(old, axis) == without_place(new, axis)
}

function stale(why) {
  print kept ": " why
  exit 1
}

function changed(column) {
  stale("\"" new["says"] "\", " new["check"] ": `" column "` was \"" old[column] "\" and is now \"" new[column] "\"")
}

function compare(    columns, i) {
  split("says verdict note outcome", columns)
  for (i = 1; i in columns; i++)
    if (old[columns[i]] != new[columns[i]]) changed(columns[i])
  if (old["check"] != new["check"] || old["at"] != new["at"]) {
    if (!is_tie()) changed(old["check"] != new["check"] ? "check" : "at")
    return
  }
  if (!same_but_for_rounding(old["expected"], new["expected"])) changed("expected")
  if (!same_but_for_rounding(old["found"], new["found"])) changed("found")
}

BEGIN {
  for (rows = 0; read_row(fresh, new); rows++) {
    if (!read_row(kept, old)) stale("it lacks \"" new["says"] "\", " new["check"])
    compare()
  }
  if (read_row(kept, old)) stale("the case no longer has \"" old["says"] "\", " old["check"])
  if (!rows) stale("there is no claim to compare")
}
