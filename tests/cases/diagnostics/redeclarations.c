// Declarations that disagree with earlier ones.
int defined = 1;
int defined = 2; // error: redefinition
int typed;
long typed; // error: conflicting_types
int external;
static int external; // error: conflicting_declaration
struct tag;
union tag *other; // error: wrong_tag_kind
void parameters(int a, int a); // error: redefinition
void blocks(int a) { int a; } // error: redefinition
typedef int T;
typedef long T; // error: conflicting_types
