//! Files in and out: text as people save it, JSON, and messages with their source lines.

pub(crate) mod json;
pub(crate) mod message;
pub(crate) mod text;
