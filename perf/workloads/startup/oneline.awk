# Start, print one field of one line, and exit.
# arguments: access.log@1
{ print $2 }
