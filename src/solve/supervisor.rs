//! The thread that called `solve`, while the others work.

use std::sync::mpsc::{self, SyncSender};
use std::thread;
use std::time::Duration;

use super::Event;
use super::team::Team;

/// How often the supervisor looks at the workers.
const TICK: Duration = Duration::from_millis(5);

/// From a worker to the thread that called `solve`.
pub enum Message {
    Note(String),
    Log(String),
    Finished,
}

/// Does `work` on another thread. This one passes on events, and stops the workers when they are done.
pub fn supervise<'a, T: Send>(
    new_team: impl FnOnce(SyncSender<Message>) -> Team<'a>,
    on_event: &mut dyn FnMut(Event<'_>),
    work: impl FnOnce(&Team<'a>) -> T + Send,
) -> T {
    const MOST_QUEUED: usize = 1000;
    let (sender, messages) = mpsc::sync_channel(MOST_QUEUED);
    let team = &new_team(sender);
    team.review();
    thread::scope(move |scope| {
        let _stop_on_panic = StopOnDrop(team);
        // Dropped first, so that no worker waits on a full queue after a panic.
        let messages = messages;
        let worker = scope.spawn(move || {
            let result = work(team);
            team.send(Message::Finished);
            result
        });
        loop {
            match messages.recv_timeout(TICK) {
                Ok(Message::Note(note)) => on_event(Event::Note(&note)),
                Ok(Message::Log(line)) => on_event(Event::Log(&line)),
                Ok(Message::Finished) => break,
                Err(_) if worker.is_finished() => break,
                Err(_) => on_event(Event::Progress(&team.progress())),
            }
            team.review();
        }
        on_event(Event::Progress(&team.progress()));
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

struct StopOnDrop<'t, 'a>(&'t Team<'a>);

impl Drop for StopOnDrop<'_, '_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
