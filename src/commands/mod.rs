//! The commands that put the other folders to work, one file each. `solve` has a folder of its own.

pub mod check;
pub mod emit;
pub mod explain;
pub mod read;
pub mod replan;
pub mod retime;
pub mod verify;
