//! Ctrl-C and other requests to stop.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

/// From the first call on, a signal only raises this flag, so that the work can clean up after itself.
pub fn flag() -> &'static Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        raise_on_signals(Arc::clone(&flag));
        flag
    })
}

/// A signal that cannot be caught keeps the effect that it had.
#[cfg(unix)]
fn raise_on_signals(flag: Arc<AtomicBool>) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // A job under `nohup` has no terminal, and must go on ignoring a hang-up.
    let hang_up = std::io::IsTerminal::is_terminal(&std::io::stderr()).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
}

/// By the console's own handler: signal-hook goes through the C library, which crashes under Wine.
#[cfg(windows)]
fn raise_on_signals(flag: Arc<AtomicBool>) {
    let _ = ctrlc::set_handler(move || flag.store(true, std::sync::atomic::Ordering::SeqCst));
}
