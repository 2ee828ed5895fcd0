//! Ctrl-C and other requests to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// From the first call on, a signal only raises this flag, so that the work can clean up after itself.
pub fn flag() -> &'static Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        let raised = Arc::clone(&flag);
        // This fails under nohup, for one; signals then keep the effect that they had.
        let _ = ctrlc::set_handler(move || raised.store(true, Ordering::Relaxed));
        flag
    })
}
