//! Standard error, and what standard output can show.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

const DEFAULT_WIDTH: usize = 100;

/// Prints to standard error. A failure there is nothing that could be reported.
pub fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
}

pub fn width(is_stdout: bool) -> usize {
    let measured = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    let stated = || env::var("COLUMNS").ok()?.parse().ok();
    measured.filter(|_| is_stdout).or_else(stated).unwrap_or(DEFAULT_WIDTH)
}

/// Of standard error.
pub fn error_width() -> usize {
    terminal_size::terminal_size_of(io::stderr()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

pub fn has_colour() -> bool {
    io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && !is_dumb()
}

/// Whether escape sequences would show as they are. Windows' console obeys them only once it is asked to.
fn is_dumb() -> bool {
    let is_refused = anstyle_query::windows::enable_ansi_colors() == Some(false);
    env::var_os("TERM").map_or(is_refused, |name| name == "dumb")
}

/// A line that rewrites itself on a terminal, once the work has taken a moment.
pub struct ProgressLine {
    next: Option<Instant>,
    is_shown: bool,
}

impl ProgressLine {
    const INTERVAL: Duration = Duration::from_millis(200);

    pub fn new() -> Self {
        Self {
            next: (io::stderr().is_terminal() && !is_dumb()).then(|| Instant::now() + Self::INTERVAL),
            is_shown: false,
        }
    }

    pub fn update(&mut self, text: impl FnOnce() -> String) {
        if self.next.is_some_and(|next| Instant::now() >= next) {
            // A line that wraps could not be rewritten.
            let room = error_width();
            let _ = write!(io::stderr(), "\r{}\x1b[K", text().chars().take(room.saturating_sub(1)).collect::<String>());
            (self.next, self.is_shown) = (Some(Instant::now() + Self::INTERVAL), true);
        }
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.clear();
    }
}
