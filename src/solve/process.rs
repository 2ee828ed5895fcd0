//! Running a solver's process and making sure that it ends.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::wording::printable;

/// After it is asked to stop, a solver has this long to write what it has.
const LAST_WORDS: Duration = Duration::from_millis(1500);
const LONGEST_NAP: Duration = Duration::from_millis(25);
const TAIL_LINES: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    /// It ran well past its time limit.
    Hung,
    Interrupted,
}

pub struct Finished {
    pub ending: Ending,
    /// The last lines of the log, safe to print.
    pub tail: String,
}

/// A process and those that it starts, all killed on drop.
struct Group(Child);

impl Group {
    #[cfg(unix)]
    fn spawn(command: &mut Command) -> io::Result<Self> {
        std::os::unix::process::CommandExt::process_group(command, 0).spawn().map(Self)
    }

    #[cfg(unix)]
    fn signal(&mut self, is_final: bool) {
        use rustix::process::{Pid, Signal, kill_process_group};
        // An error means that the group is gone already.
        let _ = kill_process_group(Pid::from_child(&self.0), if is_final { Signal::KILL } else { Signal::INT });
    }

    #[cfg(not(unix))]
    fn spawn(command: &mut Command) -> io::Result<Self> {
        command.spawn().map(Self)
    }

    #[cfg(not(unix))]
    fn signal(&mut self, _is_final: bool) {}
}

impl Drop for Group {
    fn drop(&mut self) {
        self.signal(true);
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A log file, read as it grows. A file, unlike a pipe, never blocks the solver or its reader.
struct Log {
    reader: BufReader<File>,
    partial: Vec<u8>,
    tail: VecDeque<String>,
}

impl Log {
    /// Passes on some of the new lines, and says whether there were any.
    fn follow(&mut self, is_complete: bool, on_line: &mut dyn FnMut(&str)) -> io::Result<bool> {
        const LONGEST_LINE: usize = 1000;
        const LINES_AT_A_TIME: usize = 10_000;
        for count in 0..LINES_AT_A_TIME {
            let room = (LONGEST_LINE - self.partial.len()) as u64;
            self.reader.by_ref().take(room).read_until(b'\n', &mut self.partial)?;
            let is_line = self.partial.ends_with(b"\n") || self.partial.len() == LONGEST_LINE;
            if !is_line && (!is_complete || self.partial.is_empty()) {
                return Ok(count > 0);
            }
            let line = printable(&String::from_utf8_lossy(&self.partial).trim_end().replace('\t', " "));
            self.partial.clear();
            on_line(&line);
            if !line.is_empty() {
                self.tail.push_back(line);
                self.tail.drain(..self.tail.len().saturating_sub(TAIL_LINES));
            }
        }
        Ok(true)
    }
}

/// Runs `command` with its output in `log`, or its standard output in `stdout` if that is given.
/// `watch` gets each line of the log, and `None` now and then.
pub fn run(
    mut command: Command,
    log: &Path,
    stdout: Option<&Path>,
    patience: Duration,
    stop: &AtomicBool,
    watch: &mut dyn FnMut(Option<&str>),
) -> io::Result<Finished> {
    const MOST_BATCHES_AFTER_END: usize = 200;
    let log_file = File::create(log)?;
    command.stdin(Stdio::null()).stdout(stdout.map_or_else(|| log_file.try_clone(), File::create)?).stderr(log_file);
    let mut log = Log { reader: BufReader::new(File::open(log)?), partial: Vec::new(), tail: VecDeque::new() };
    let mut group = Group::spawn(&mut command)?;
    let began = Instant::now();
    let mut asked: Option<(Ending, Instant)> = None;
    let ending = loop {
        match (group.0.try_wait()?, asked) {
            (Some(_), Some((reason, _))) => break reason,
            (Some(status), None) => break Ending::Exited(status),
            (None, Some((reason, when))) if when.elapsed() > LAST_WORDS => break reason,
            (None, None) if stop.load(Ordering::Relaxed) || began.elapsed() > patience => {
                let reason = if stop.load(Ordering::Relaxed) { Ending::Interrupted } else { Ending::Hung };
                asked = Some((reason, Instant::now()));
                group.signal(false);
            }
            (None, _) => {}
        }
        if !log.follow(false, &mut |line| watch(Some(line)))? {
            // A quick solve must not wait for a long nap.
            sleep((began.elapsed() / 50).clamp(Duration::from_micros(300), LONGEST_NAP));
        }
        watch(None);
    };
    drop(group);
    for _ in 0..MOST_BATCHES_AFTER_END {
        if !log.follow(true, &mut |line| watch(Some(line)))? {
            break;
        }
    }
    Ok(Finished { ending, tail: log.tail.iter().map(|line| format!("\n  | {line}")).collect() })
}
