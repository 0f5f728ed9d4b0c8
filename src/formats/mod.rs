//! Files in and out: text as people save it, JSON, pictures, and messages with their source lines.

pub(crate) mod bif;
pub(crate) mod export;
pub(crate) mod json;
pub(crate) mod message;
pub(crate) mod picture;
pub(crate) mod plot;
pub(crate) mod table;
pub(crate) mod text;
