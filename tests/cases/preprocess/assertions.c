// flags: -Acolour=red -A colour(green) -A-colour=green -Ashape=round -A-shape
#define red blue
#assert size(very large)
#if #colour(red) && !#colour(green) && !#colour(blue) && #colour && !#shape
from_options
#endif
#if #size( very  large ) && !#size(very)
from_directive
#endif
#unassert size
#if !#size && #system(linux) && #cpu(x86_64)
predefined
#endif
