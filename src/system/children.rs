//! Starting a program so that neither it nor its own children outlive this process.
#![allow(
    unsafe_code,
    reason = "the standard library cannot signal a group, tie a child to its parent, or look into a pipe"
)]

use std::{
    io,
    process::{Child, ChildStdin, Command},
};

pub(crate) fn spawn(command: &mut Command) -> io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes no pointer, and is safe between fork and exec.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    // From here on a signal must leave time to end it.
    super::signals::defer();
    command.spawn()
}

/// Kills a child of [`spawn`] with its group, and waits for it.
pub(crate) fn end(child: &mut Child) {
    #[cfg(unix)]
    // SAFETY: the call takes no pointer. The group is the child's own, and keeps its number while it has any member.
    unsafe {
        libc::killpg(child.id() as libc::pid_t, libc::SIGKILL);
    }
    _ = child.kill();
    _ = child.wait();
}

/// Whether bytes that a child was sent are still in the pipe. Only Linux tells the writing end.
#[cfg(target_os = "linux")]
pub(crate) fn has_unread_input(input: &ChildStdin) -> bool {
    let mut bytes: libc::c_int = 0;
    // SAFETY: the descriptor is open, and this request writes one int.
    unsafe { libc::ioctl(std::os::fd::AsRawFd::as_raw_fd(input), libc::FIONREAD, &raw mut bytes) == 0 && bytes > 0 }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn has_unread_input(_: &ChildStdin) -> bool {
    false
}
