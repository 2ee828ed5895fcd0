//! Running a solver's process and making sure that it ends.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::Task;
use super::workspace::LOG_FILE;
use crate::wording::printable;

/// After Ctrl-C, a solver has this long to write what it has.
const GRACE: Duration = Duration::from_millis(1500);
const LONGEST_NAP: Duration = Duration::from_millis(10);
const TAIL_LINES: usize = 12;

/// Why a solver is stopped before its time is up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// By the user, who wants what it has.
    Interrupted,
    /// Its answer is no longer needed.
    Dismissed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    /// It ran past its time limit.
    Overran,
    Stopped(Stop),
}

pub struct Finished {
    pub ending: Ending,
    pub seconds: f64,
    /// The last lines of the log, safe to print.
    tail: VecDeque<String>,
}

impl Finished {
    /// The end of a message.
    pub fn log_text(&self) -> String {
        let lines: String = self.tail.iter().map(|line| format!("\n  | {line}")).collect();
        if lines.is_empty() { "; its log is empty".into() } else { format!("; its log ends:{lines}") }
    }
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

    /// Windows has no polite signal. Ctrl-C reaches the solver through the console.
    #[cfg(not(unix))]
    fn signal(&mut self, is_final: bool) {
        if is_final && matches!(self.0.try_wait(), Ok(None)) {
            // A solver behind a batch file is a child's child.
            let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &self.0.id().to_string()]).output();
        }
    }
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
    /// A solver that floods its log would fill the disk, and removing the file would overrun the time limit.
    fn check_size(&self) -> io::Result<()> {
        const MOST_MEGABYTES: u64 = 256;
        if self.reader.get_ref().metadata()?.len() > MOST_MEGABYTES << 20 {
            return Err(io::Error::other(format!("its log grew past {MOST_MEGABYTES} MB, so it was stopped")));
        }
        Ok(())
    }

    /// Passes on some of the new lines, and says whether there were any.
    fn follow(&mut self, is_complete: bool, on_line: &mut dyn FnMut(&str)) -> io::Result<bool> {
        const LONGEST_LINE: usize = 1000;
        const LINES_AT_A_TIME: usize = 1000;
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

/// Runs `command` with its output in the task's log, or its standard output in `stdout` if that is given.
pub fn run(
    mut command: Command,
    stdout: Option<&Path>,
    task: &Task<'_>,
    on_line: &mut dyn FnMut(&str),
) -> io::Result<Finished> {
    /// A solver that floods its log must not hold up the report.
    const FOR_REST_OF_LOG: Duration = Duration::from_millis(30);
    let log_path = task.workspace.path(LOG_FILE);
    let log_file = File::create(&log_path)?;
    command.stdin(Stdio::null()).stdout(stdout.map_or_else(|| log_file.try_clone(), File::create)?).stderr(log_file);
    let mut log = Log { reader: BufReader::new(File::open(log_path)?), partial: Vec::new(), tail: VecDeque::new() };
    let began = Instant::now();
    let ending =
        wait(Group::spawn(&mut command)?, task, || log.check_size().and_then(|()| log.follow(false, on_line)))?;
    let ran_for = began.elapsed();
    let read_until = task.request.time.max(ran_for + FOR_REST_OF_LOG);
    while log.follow(true, on_line)? && began.elapsed() < read_until {}
    Ok(Finished { ending, seconds: ran_for.as_secs_f64(), tail: log.tail })
}

/// Waits for the solver to exit, or ends it. `follow_log` says whether there was anything new.
fn wait(mut group: Group, task: &Task<'_>, mut follow_log: impl FnMut() -> io::Result<bool>) -> io::Result<Ending> {
    let began = Instant::now();
    let (mut cut_short, mut time_to_kill) = (None, task.request.time);
    loop {
        if let Some(status) = group.0.try_wait()? {
            return Ok(cut_short.unwrap_or(Ending::Exited(status)));
        }
        let overrun = (began.elapsed() >= task.request.time_to_interrupt()).then_some(Ending::Overran);
        match (cut_short, (task.stop)().map(Ending::Stopped).or(overrun)) {
            (_, Some(ending @ Ending::Stopped(Stop::Dismissed))) => return Ok(ending),
            (Some(ending), _) if began.elapsed() >= time_to_kill => return Ok(ending),
            (None, Some(ending)) => {
                group.signal(false);
                cut_short = Some(ending);
                if ending != Ending::Overran {
                    time_to_kill = time_to_kill.min(began.elapsed() + GRACE);
                }
            }
            _ => {}
        }
        if !follow_log()? {
            // A quick solve must not wait for a long nap.
            sleep((began.elapsed() / 50).clamp(Duration::from_micros(300), LONGEST_NAP));
        }
    }
}
