# Reads the next record of a CSV file into row[column name], and returns 0 at its end. The first record names the columns.
function read_row(file, row,    cells, count, i) {
  if (!(file in width)) {
    width[file] = read_cells(file, cells)
    for (i = 1; i <= width[file]; i++) heading[file, i] = cells[i]
  }
  if (!(count = read_cells(file, cells))) return 0
  if (count != width[file]) {
    print file ": a row has " count " cells, and the header " width[file] > "/dev/stderr"
    exit 2
  }
  for (i = 1; i <= count; i++) row[heading[file, i]] = cells[i]
  return 1
}

function read_cells(file, cells,    text, more, count, cell, guard) {
  if ((getline text < file) <= 0) return 0
  while (gsub(/"/, "\"", text) % 2 && (getline more < file) > 0) text = text "\n" more
  for (text = text ","; match(text, /^("([^"]|"")*"|[^",]*),/);) {
    cell = substr(text, 1, RLENGTH - 1)
    text = substr(text, RLENGTH + 1)
    if (cell ~ /^"/) {
      cell = substr(cell, 2, length(cell) - 2)
      gsub(/""/, "\"", cell)
    }
    # The guards against a spreadsheet's formulas.
    if (cell ~ /^'[-+=@]/) cell = substr(cell, 2)
    while ((guard = match(cell, /[;\t\n]'[ "]*[-+=@]/))) cell = substr(cell, 1, guard) substr(cell, guard + 2)
    cells[++count] = cell
  }
  return count
}
