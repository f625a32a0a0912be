//! A happens-before race detector for Direct3D's memory model.

mod clock;
mod detector;
mod group;
mod hazard;
mod history;
mod links;
mod message;
mod roles;
mod rules;
mod shapes;
mod stamp;
mod thread;

pub use self::detector::RaceDetector;
pub use self::hazard::Hazards;
pub use self::message::describe_hazards;
