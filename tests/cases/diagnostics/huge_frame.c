// A frame that no stack could hold.
void use(char *);
void f(void) { char a[1L << 33]; use(a); } // warning: huge_frame
