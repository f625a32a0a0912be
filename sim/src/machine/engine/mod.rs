//! Time and plumbing, with no hardware in it. Nothing here knows what a packet or a wave is.

mod clock;
pub mod host;
mod mailbox;
mod numbering;
mod pool;
mod sorter;

pub use self::clock::Clock;
pub use self::mailbox::{Arrivals, Mailboxes};
pub use self::numbering::{all_by_number, by_number};
pub use self::pool::Pool;
pub use self::sorter::Timed;
