// A comment that runs to the end of the file.
int x; /* // error: unterminated_comment
