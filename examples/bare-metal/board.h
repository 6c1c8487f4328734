// What each board gives the program, and what it calls once C can run.
void board_put(char letter);
_Noreturn void board_exit(int status);
_Noreturn void start(void);
