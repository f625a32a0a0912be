//! A happens-before race detector for Direct3D's memory model.

mod clock;
mod detector;
mod hazard;
mod message;
mod roles;
mod rules;
mod thread;

pub use self::detector::RaceDetector;
pub use self::hazard::Hazards;
pub use self::message::describe_hazards;
