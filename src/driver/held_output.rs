//! Holds back what the process prints, for work whose messages may turn out not to count.
//!
//! Should the process end meanwhile, [`release`] prints it after all.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use crate::backend::jit::memory_file;

/// Files in memory count against `ulimit -f`. Under a lower limit than this, they might cut a message short.
const LEAST_FILE_SIZE: libc::rlim_t = 16 << 20;

#[derive(Default)]
pub struct Printed {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// A standard stream, and the file that stands in for it.
struct Stream {
    number: RawFd,
    original: OwnedFd,
    file: File,
}

/// Not null only while output is held.
static STREAMS: AtomicPtr<[Stream; 2]> = AtomicPtr::new(ptr::null_mut());

impl Stream {
    fn new(stream: impl AsFd) -> io::Result<Stream> {
        let stream = stream.as_fd();
        Ok(Stream { number: stream.as_raw_fd(), original: stream.try_clone_to_owned()?, file: memory_file()? })
    }

    fn lead_to(&self, file: impl AsFd) {
        // SAFETY: both descriptors are open, and the standard stream stays so.
        unsafe { libc::dup2(file.as_fd().as_raw_fd(), self.number) };
    }

    fn contents(&self) -> Vec<u8> {
        let mut file = &self.file;
        let mut bytes = Vec::new();
        let _ = file.rewind().and_then(|()| file.read_to_end(&mut bytes));
        bytes
    }
}

fn has_room() -> bool {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live local.
    unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
    limit.rlim_cur >= LEAST_FILE_SIZE
}

/// Runs `work`, and gives what it printed, or `None` if that could not be held back.
pub fn during<T>(work: impl FnOnce() -> T) -> (T, Option<Printed>) {
    let (true, Ok(stdout), Ok(stderr)) = (has_room(), Stream::new(io::stdout()), Stream::new(io::stderr())) else {
        return (work(), None);
    };
    let streams = Box::leak(Box::new([stdout, stderr]));
    STREAMS.store(streams, Ordering::Release);
    streams.iter().for_each(|stream| stream.lead_to(&stream.file));
    let result = work();
    (result, restore().map(|[stdout, stderr]| Printed { stdout: stdout.contents(), stderr: stderr.contents() }))
}

fn restore() -> Option<&'static [Stream; 2]> {
    // SAFETY: the streams are never freed, nor changed once they are stored.
    let streams = unsafe { STREAMS.swap(ptr::null_mut(), Ordering::AcqRel).as_ref() }?;
    streams.iter().for_each(|stream| stream.lead_to(&stream.original));
    Some(streams)
}

/// Prints whatever is being held. A signal handler may call it.
pub fn release() {
    const BLOCK_SIZE: usize = 1024;
    for stream in restore().into_iter().flatten() {
        let mut file = &stream.file;
        let mut block = [0; BLOCK_SIZE];
        let _ = file.rewind();
        while let Ok(length @ 1..) = file.read(&mut block) {
            // SAFETY: the block has that many bytes.
            unsafe { libc::write(stream.number, block.as_ptr().cast(), length) };
        }
    }
}
