#include "cli/request.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "model/diagnostics.hpp"

namespace metacoex::cli {
namespace {

CLI::App& add_command(CLI::App& app, Request& request, const std::string& name, const std::string& answers,
                      const std::string& example) {
  CLI::App& command = *app.add_subcommand(name, answers);
  command.footer("Example:\n  metacoex " + name + " " + example);
  command.add_option("case", request.cases, "The case file")
      ->required()
      ->expected(1)
      ->allow_extra_args(false)
      ->type_name("CASE");
  command.add_option("--set", request.settings, "Set a parameter or element to a number, inf or an expression")
      ->allow_extra_args(false)
      ->type_name("NAME=VALUE");
  command.add_option("--digits", request.digits, "Give results to this many digits")->type_name("N");
  command.add_option("--format", request.format, "What to print: text (the default), csv or json")->type_name("FORMAT");
  command.add_option("--table", request.table, "Which table to print as csv or json")->type_name("NAME");
  command.add_option("--out", request.out, "Also write each table and the text into this folder")->type_name("DIR");
  return command;
}

void add_commands(CLI::App& app, Request& request) {
  add_command(app, request, "solve", "Who persists, how abundant, how stable, and who cannot invade",
              "case.toml --set alpha=10");
  CLI::App& map = add_command(app, request, "map", "The stable states on a grid of two parameters",
                              "case.toml --x alpha=0.001:1000:61:log --y beta=0.001:1000:25:log --out results");
  map.add_option("--x", request.x, "The horizontal axis")->required()->type_name("NAME=FROM:TO[:POINTS][:log]");
  map.add_option("--y", request.y, "The vertical axis")->required()->type_name("NAME=FROM:TO[:POINTS][:log]");
  map.add_option("--search", request.search, "Search as widely as solve does at N by N cells")->type_name("N");
}

/// CLI11 names neither the nearest command nor the nearest flag.
void refuse_unknown_words(CLI::App& app, int argc, const char* const* argv) {
  const model::Place place{"command line"};
  if (argc < 2 || argv[1][0] == '-') return;
  std::vector<std::string> valid;
  for (const CLI::App* command : app.get_subcommands({})) valid.push_back(command->get_name());
  const CLI::App& command = *app.get_subcommand(model::position_of(place, "command", argv[1], valid));
  valid.clear();
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) valid.push_back("--" + name);
  }
  for (int i = 2; i < argc && std::string_view(argv[i]) != "--"; ++i) {
    const std::string_view word = argv[i];
    if (word.starts_with("--"))
      model::position_of(place, "flag of " + command.get_name(), word.substr(0, word.find('=')), valid);
  }
}

}  // namespace

std::optional<Request> parse_arguments(int argc, const char* const* argv) {
  CLI::App app("metacoex: which species coexist in a landscape of patches", "metacoex");
  app.set_version_flag("--version", "metacoex " METACOEX_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 done; 1 a claim is false; 2 bad input; 3 some result is undecided.");
  Request request;
  add_commands(app, request);
  refuse_unknown_words(app, argc, argv);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    app.exit(done);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    model::refuse({"command line"}, std::string(error.what()) + "; see metacoex --help");
  }
  request.command = app.get_subcommands()[0]->get_name();
  model::position_of({"--format"}, "format", request.format, {"text", "csv", "json"});
  if (!request.table.empty() && request.format == "text")
    model::refuse({"--table"}, "this goes with --format csv or json");
  return request;
}

}  // namespace metacoex::cli
