#define TEN(x) x x x x x x x x x x
int enough TEN(TEN(TEN([1])));
int too_many[1] TEN(TEN(TEN([1]))); // error: too_many_levels
