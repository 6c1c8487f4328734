depth __INCLUDE_LEVEL__;
