// Warnings that no group turns on.
// flags: -Wshadow -Wmissing-prototypes -Wvla -Wdeclaration-after-statement
int count;
void prototype(int count);
void prototype(int count) { // warning: shadowing
    count++;
    int variable[count]; // warning: vla_used, declaration_after_statement
}
void unannounced(void) {} // warning: missing_prototype
static void private(void) {}
