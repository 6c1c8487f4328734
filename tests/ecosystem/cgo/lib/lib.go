package main

import "C"

import "strings"

//export Shout
func Shout(text *C.char) *C.char { return C.CString(strings.ToUpper(C.GoString(text))) }

func main() {}
