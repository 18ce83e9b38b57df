// The text of --help, made from the option table.
#pragma once

// Prints to stdout, through stdio.
void help_print(void);
