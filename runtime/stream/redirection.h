// The kinds of redirection: the operators by which print, printf or getline names a file or command.
#pragma once

typedef enum Redirection {
    REDIRECT_NONE,
    REDIRECT_WRITE,     // print > file
    REDIRECT_APPEND,    // print >> file
    REDIRECT_TO_PIPE,   // print | command
    REDIRECT_READ,      // getline < file
    REDIRECT_FROM_PIPE, // command | getline
    REDIRECT_COPROCESS, // |&, in either direction
} Redirection;
