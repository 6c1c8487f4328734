// An 'else' whose 'if' has ended.
void f(int x) {
    if (x) f(0); f(1);
    else f(2); // error: else_without_if
}
