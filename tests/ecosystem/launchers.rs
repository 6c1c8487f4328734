//! Programs that stand in front of the compiler. Each server is the test's own, on a free port of 127.0.0.1.

use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Child;
use std::thread;
use std::time::Duration;

use crate::lua_project;
use crate::support::workspace::{Printed, Workspace};

const LINK_AND_RUN: &str = "kilncc *.o -lm; ./a.out 1 workload.lua";

fn compile_each_with(launcher: &str) -> String {
    format!(
        "rm -f *.o; for file in lua/*.c; do {launcher} kilncc -DLUA_USE_LINUX -c $file -o $(basename $file .c).o; done"
    )
}

fn source_count(here: &Workspace) -> String {
    here.run("ls lua/*.c | wc -l").trim().to_owned()
}

struct Server {
    process: Child,
    port: u16,
}

impl Server {
    /// Runs a script that ends by `exec`ing a server for the port `$PORT`, and waits until it listens.
    fn start(here: &Workspace, script: &str) -> Server {
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).and_then(|free| free.local_addr()).unwrap().port();
        let server = Server { process: here.command(script).env("PORT", port.to_string()).spawn().unwrap(), port };
        for _ in 0..600 {
            if TcpStream::connect((Ipv4Addr::LOCALHOST, port)).is_ok() {
                return server;
            }
            thread::sleep(Duration::from_millis(50));
        }
        panic!("`{script}` does not listen");
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // SAFETY: `kill` takes no pointers, and the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(self.process.id() as libc::pid_t, libc::SIGTERM) };
        let _ = self.process.wait();
    }
}

#[test]
fn a_second_ccache_build_is_all_hits() {
    let here = lua_project();
    // ccache would not trust the files that have only just been copied.
    let settings = "export CCACHE_DIR=$PWD/cache CCACHE_SLOPPINESS=include_file_ctime,include_file_mtime";
    let build = compile_each_with("ccache");
    let statistics = here.run(&format!("{settings}; {build}; ccache --zero-stats; {build}; ccache --print-stats"));
    let count = |name: &str| -> usize {
        statistics
            .lines()
            .find_map(|line| line.strip_prefix(name)?.trim().parse().ok())
            .expect("ccache has this counter")
    };
    assert_eq!(count("direct_cache_hit").to_string(), source_count(&here));
    assert_eq!(count("cache_miss"), 0);
    here.run(LINK_AND_RUN);
}

#[test]
fn distccd_compiles_lua() {
    let here = lua_project();
    // Started by root, distccd turns into another user, who needs a compiler and a folder within reach.
    here.run("chmod 755 ..; mkdir -m 1777 server; cp $(command -v kilncc) server; echo $PWD/server/kilncc > compilers");
    let serve = "export DISTCC_CMDLIST=$PWD/compilers TMPDIR=$PWD/server
        exec distccd --daemon --no-detach --no-fork --listen 127.0.0.1 --allow 127.0.0.1 --port $PORT \
            --log-stderr --log-level info 2> log";
    let server = Server::start(&here, serve);
    let settings = format!("export DISTCC_HOSTS=127.0.0.1:{} DISTCC_FALLBACK=0 DISTCC_DIR=$PWD", server.port);
    here.run(&format!("{settings}; {}", compile_each_with("distcc")));
    here.run(LINK_AND_RUN);
    assert_eq!(here.run("grep -c COMPILE_OK log").trim(), source_count(&here));
}

#[test]
#[ignore = "sccache is large, so only `make ecosystem` installs it"]
fn a_second_sccache_build_is_all_hits() {
    let here = lua_project();
    let serve = "export SCCACHE_DIR=$PWD/cache SCCACHE_SERVER_PORT=$PORT SCCACHE_START_SERVER=1 SCCACHE_NO_DAEMON=1
        exec sccache";
    let server = Server::start(&here, serve);
    let (settings, build) = (format!("export SCCACHE_SERVER_PORT={}", server.port), compile_each_with("sccache"));
    here.run(&format!(
        "{settings}; {build}; sccache --zero-stats > /dev/null; {build}; sccache --show-stats | tr -s ' '"
    ))
    .has(&format!("Cache hits {}\n", source_count(&here)))
    .has("Cache misses 0\n");
    here.run(LINK_AND_RUN);
}
