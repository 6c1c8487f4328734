# What a function built with -fstack-protector needs. Debian's compiler-rt has such functions, and its wasi-libc lacks these.
	.section .data.__stack_chk_guard,"",@
	.globl __stack_chk_guard
	.p2align 2
__stack_chk_guard:
	# The bytes at which string functions stop: NUL, CR, LF and EOF.
	.int32 0xff0a0d00
	.size __stack_chk_guard, 4

	.section .text.__stack_chk_fail,"",@
	.globl __stack_chk_fail
	.type __stack_chk_fail,@function
__stack_chk_fail:
	.functype __stack_chk_fail () -> ()
	unreachable
	end_function
