//! Which header of C or POSIX declares a name, for the help under "not declared".

/// A `*` stands for the rest of a name, and `struct:` marks a tag. `attrs::library` knows most of `math.h`.
#[rustfmt::skip]
const HEADERS: &[(&str, &str)] = &[
    ("assert.h", "assert static_assert"),
    ("complex.h", "complex CMPLX"),
    ("errno.h", "errno EDOM ERANGE EILSEQ EINVAL ENOMEM ENOENT EINTR EAGAIN EEXIST EACCES EPERM EIO EBADF EBUSY EPIPE \
        ENOSPC ENOSYS ENOTDIR EISDIR ETIMEDOUT EWOULDBLOCK EOVERFLOW"),
    ("fenv.h", "fenv_t fegetround fesetround feclearexcept fetestexcept FE_*"),
    ("float.h", "FLT_* DBL_* LDBL_*"),
    ("inttypes.h", "PRId* PRIi* PRIu* PRIx* PRIX* PRIo* SCNd* SCNu* SCNx* strtoimax strtoumax imaxabs"),
    ("limits.h", "CHAR_BIT CHAR_MAX CHAR_MIN SCHAR_MAX SCHAR_MIN UCHAR_MAX SHRT_MAX SHRT_MIN USHRT_MAX INT_MAX INT_MIN \
        UINT_MAX LONG_MAX LONG_MIN ULONG_MAX LLONG_MAX LLONG_MIN ULLONG_MAX PATH_MAX NAME_MAX SSIZE_MAX"),
    ("locale.h", "setlocale localeconv LC_* struct:lconv"),
    ("math.h", "M_PI M_PI_2 M_PI_4 M_E M_SQRT2 M_LN2 M_LN10 INFINITY NAN HUGE_VAL isnan isinf isfinite isnormal signbit \
        fpclassify"),
    ("setjmp.h", "jmp_buf setjmp longjmp sigjmp_buf sigsetjmp siglongjmp"),
    ("signal.h", "signal raise kill sigaction sigemptyset sigaddset sigprocmask sigset_t sig_atomic_t SIG_DFL SIG_IGN \
        SIG_ERR SIGINT SIGTERM SIGKILL SIGSEGV SIGABRT SIGALRM SIGCHLD SIGHUP SIGPIPE SIGFPE SIGUSR1 SIGUSR2 \
        struct:sigaction"),
    ("stdalign.h", "alignas alignof"),
    ("stdarg.h", "va_list va_start va_arg va_end va_copy"),
    ("stdatomic.h", "atomic_int atomic_uint atomic_long atomic_bool atomic_size_t atomic_flag* atomic_init atomic_load* \
        atomic_store* atomic_exchange* atomic_fetch_* atomic_compare_exchange_* atomic_thread_fence memory_order*"),
    ("stdbool.h", "bool true false"),
    ("stddef.h", "NULL size_t ptrdiff_t wchar_t max_align_t nullptr_t offsetof unreachable"),
    ("stdint.h", "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t intmax_t \
        uintmax_t int_fast* uint_fast* int_least* uint_least* SIZE_MAX PTRDIFF_MAX INTPTR_MAX UINTPTR_MAX INT8_* INT16_* \
        INT32_* INT64_* UINT8_* UINT16_* UINT32_* UINT64_* INTMAX_* UINTMAX_*"),
    ("stdio.h", "FILE EOF BUFSIZ FILENAME_MAX SEEK_SET SEEK_CUR SEEK_END fpos_t stdin stdout stderr fopen freopen fdopen \
        fclose fgets fgetc getc getchar putc ungetc fread fflush fseek ftell rewind feof ferror clearerr fileno perror \
        remove rename tmpfile setbuf setvbuf getline popen pclose dprintf vscanf vfscanf vsscanf"),
    ("stdlib.h", "EXIT_SUCCESS EXIT_FAILURE RAND_MAX atoi atol atoll atof strtoll strtoull strtof strtold rand srand \
        random srandom qsort bsearch getenv setenv unsetenv system atexit div ldiv div_t ldiv_t mkstemp realpath \
        posix_memalign mbstowcs wcstombs"),
    ("stdnoreturn.h", "noreturn"),
    ("string.h", "strtok_r strsep strcoll strxfrm strsignal strerror_r"),
    ("threads.h", "thread_local thrd_* mtx_* cnd_* call_once"),
    ("time.h", "time_t clock_t time clock difftime mktime strftime gmtime localtime gmtime_r localtime_r asctime ctime \
        nanosleep clock_gettime timespec_get CLOCKS_PER_SEC CLOCK_MONOTONIC CLOCK_REALTIME struct:tm struct:timespec"),
    ("uchar.h", "char8_t char16_t char32_t"),
    ("wchar.h", "wint_t mbstate_t WEOF wprintf fwprintf swprintf wcscpy wcscmp wcscat wcschr mbrtowc wcrtomb"),
    ("wctype.h", "iswalpha iswdigit iswspace iswupper iswlower towupper towlower"),
    ("arpa/inet.h", "htons htonl ntohs ntohl inet_addr inet_ntoa inet_ntop inet_pton"),
    ("dirent.h", "DIR opendir readdir closedir struct:dirent"),
    ("dlfcn.h", "dlopen dlsym dlclose dlerror RTLD_*"),
    ("fcntl.h", "open openat creat fcntl O_RDONLY O_WRONLY O_RDWR O_CREAT O_TRUNC O_APPEND O_EXCL O_NONBLOCK O_CLOEXEC \
        F_GETFL F_SETFL"),
    ("getopt.h", "getopt_long struct:option"),
    ("libgen.h", "basename dirname"),
    ("netdb.h", "getaddrinfo freeaddrinfo gai_strerror struct:addrinfo"),
    ("netinet/in.h", "INADDR_ANY IPPROTO_* struct:sockaddr_in struct:sockaddr_in6 struct:in_addr"),
    ("poll.h", "poll POLLIN POLLOUT struct:pollfd"),
    ("pthread.h", "pthread_* PTHREAD_*"),
    ("regex.h", "regex_t regmatch_t regcomp regexec regfree"),
    ("semaphore.h", "sem_t sem_init sem_wait sem_post sem_destroy"),
    ("sys/ioctl.h", "ioctl"),
    ("sys/mman.h", "mmap munmap mprotect PROT_* MAP_FAILED MAP_SHARED MAP_PRIVATE MAP_ANONYMOUS"),
    ("sys/select.h", "select fd_set FD_SET FD_CLR FD_ZERO FD_ISSET"),
    ("sys/socket.h", "socket bind listen accept connect send recv sendto recvfrom setsockopt socklen_t AF_INET AF_INET6 \
        AF_UNIX SOCK_STREAM SOCK_DGRAM SOL_SOCKET struct:sockaddr"),
    ("sys/stat.h", "stat fstat lstat mkdir chmod umask S_ISDIR S_ISREG S_IRUSR S_IWUSR struct:stat"),
    ("sys/time.h", "gettimeofday struct:timeval"),
    ("sys/types.h", "ssize_t off_t pid_t mode_t uid_t gid_t"),
    ("sys/wait.h", "wait waitpid WIFEXITED WEXITSTATUS WNOHANG"),
    ("termios.h", "tcgetattr tcsetattr struct:termios"),
    ("unistd.h", "read write close lseek unlink rmdir access chdir getcwd sleep usleep alarm fork pipe dup dup2 execl \
        execlp execv execvp execve getpid getppid getuid isatty sysconf fsync ftruncate getopt optarg optind \
        STDIN_FILENO STDOUT_FILENO STDERR_FILENO"),
];

/// A structure is asked for as `struct:tag`.
pub fn header_of(name: &str) -> Option<&'static str> {
    let fits = |known: &str| known.strip_suffix('*').map_or(known == name, |prefix| name.starts_with(prefix));
    HEADERS.iter().find(|(_, names)| names.split(' ').any(fits)).map(|(header, _)| *header)
}
