// The text of --help, made from the option table.
#pragma once

// Prints to stdout, through stdio.
void help_print(void);

// For an executable made by --compile: only the options that it takes.
void help_print_for_executable(const char *name);
