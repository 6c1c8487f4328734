// flags: -fwarning-limit=2 -Werror=multichar
int a = 1.5; // warning: fraction_lost
int b = 2.5; // warning: fraction_lost
int c = 3.5; // warning: too_many_warnings
int d = 4.5;
int e = 'ab'; // error: multicharacter_constant
int f = undeclared; // error: undeclared_identifier
