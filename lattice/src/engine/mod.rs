//! A sounding instrument, and the versions of it that edits swap in.

mod block;
mod blocker;
mod connection;
mod deadline;
mod hand;
mod idle;
mod leaving;
mod level;
mod load;
mod mixer;
mod options;
mod prepared;
mod report;
mod resident;
mod reviser;
mod version;
mod view;

pub use block::Engine;
pub use connection::{Connection, Editor, Monitor, Sender, Status};
pub use load::expected_load;
pub use options::Options;
pub use report::{BodyReport, Report};
