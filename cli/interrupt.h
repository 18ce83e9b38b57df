// Gives jitawk a last word before SIGINT or SIGTERM ends it.
//
// A signal's handler may do almost nothing, and the program may be in a loop that never returns to the
// runtime. So the handler wakes a thread, which does the work and then ends the process by the same signal.
#pragma once

// Does nothing about a signal that is ignored, or if no thread can start.
void interrupt_watch(void (*last_word)(void *context), void *context);

// From now on the signals take effect at once. If one has already come, this does not return.
void interrupt_stop_watching(void);
