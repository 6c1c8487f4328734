// A file that includes itself with no guard.
#include __FILE__ // error: includes_too_deep
