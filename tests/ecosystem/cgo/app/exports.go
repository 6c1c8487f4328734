package main

// #include "native.h"
import "C"

//export twice
func twice(value C.int) C.int { return value * 2 }

//export divide
func divide(a, b int32) (int32, int32) { return a / b, a % b }
