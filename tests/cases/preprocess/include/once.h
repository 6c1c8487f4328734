#pragma once
#include "once.h"
once;
