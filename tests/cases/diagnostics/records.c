// Members of structures and unions.
struct twice { int a; struct { int a; }; }; // error: duplicate_member
struct itself { struct itself again; }; // error: incomplete_type
struct flexible { int a[]; int b; }; // error: flexible_member_not_last
struct real { float a : 1; }; // error: bit_field_type
struct wide { int a : 33; }; // error: out_of_range
struct again { int a; };
struct again { int a; }; // error: redefinition
