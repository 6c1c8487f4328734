package main

/*
#cgo CFLAGS: -DFROM_FLAGS=11
#cgo linux LDFLAGS: -lm
#include <math.h>
#include "native.h"
*/
import "C"

import (
	"fmt"
	"strings"
	"syscall"
	"unsafe"
)

func report() string {
	var text strings.Builder
	line := func(values ...any) { fmt.Fprintln(&text, values...) }

	line("macros", C.COUNT, C.MASK, uint64(C.HUGE_COUNT), C.BELOW, C.RATIO, C.WHOLE/4, C.LETTER, C.GREETING)
	line("more macros", C.POINT_SIZE, C.NOTHING == nil, C.ALIAS, C.WORD(65535), C.FROM_FLAGS, C.INT32_MIN, C.EOF)
	line("enums", C.GREEN, C.enum_color(C.BLUE), C.size_class(C.LARGE))
	line("variables", C.total, C.table, C.LIMIT, C.stdout != nil)

	var node C.node
	node._type = 2
	node.inner.b = 3
	node.corners[1].y = 4
	line("records", C.sizeof_node, unsafe.Offsetof(node.names), node._type, node.inner, node.corners, node.is_set)
	line("by value", C.moved(C.struct_point{1, 2}, 3, 2.5), C.sizeof_struct_tight, C.handle() != nil)
	number := C.as_real(1.5)
	line("union", len(number), *(*float64)(unsafe.Pointer(&number)))
	flags := C.some_flags()
	line("bit-fields", flags.after, C.high_of(flags))
	line("numbers", C.squared(1+2i), C.pow(2, 10), C.old_style())

	result, failure := C.fail_with(C.EDOM)
	_, silent := C.fail_silently()
	line("errno", result, int(failure.(syscall.Errno)), int(silent.(syscall.Errno)))

	name := C.CString("kiln")
	defer C.free(unsafe.Pointer(name))
	line("strings", C.length_of(name), C.GoString(C.strchr(name, 'l')))
	line("callbacks", C.apply(C.addition(), 2, 3), C.call_back(14), C.call_back_on_thread(23))
	return text.String()
}

func main() {
	fmt.Print(report())
}
