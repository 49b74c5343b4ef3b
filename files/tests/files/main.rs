//! Files as people save them.

mod saving;
mod text;
mod toml;
