// A conditional that runs to the end of the file.
#if 1 // error: unterminated_conditional
int x;
