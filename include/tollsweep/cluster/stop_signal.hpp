// SIGTERM, SIGINT and SIGUSR1 ask a run to stop.
#pragma once

namespace tollsweep {

void catch_stop_signals();
bool stop_was_signalled();

}  // namespace tollsweep
