#pragma once

namespace metacoex::cli {

/// A closed pipe or a limit on file size becomes an error of writing. Ctrl-C and SIGTERM still end the process, after
/// taking back unfinished output.
void watch_for_interruption();

/// Whether an interrupted run says that it can be resumed.
void offer_to_resume(bool offer);

}  // namespace metacoex::cli
