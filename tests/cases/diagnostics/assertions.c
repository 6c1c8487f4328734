#assert 1(a) // error: malformed_assertion
#assert machine // error: malformed_assertion
#assert machine() // error: malformed_assertion
#if #machine(vax // error: malformed_assertion
#endif
int x;
