//! Reads text files in the encodings that people save them in, and writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::{Error, ErrorKind, Result, limits, shutdown};

pub(crate) fn io_error(action: &str, path: &Path, cause: &io::Error) -> Error {
    let help = match cause.kind() {
        io::ErrorKind::NotFound => "check the path",
        io::ErrorKind::IsADirectory => "name a file in it",
        io::ErrorKind::PermissionDenied => "check its permissions",
        _ => "check the file and the disk",
    };
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", path.display())).help(help)
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_bounded(File::open(path).map_err(|cause| io_error("read", path, &cause))?, path)
}

pub(crate) fn read_bounded(reader: impl Read, path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| io_error("read", path, &cause))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        Err(limits::file_too_large(&path.display().to_string()))
    } else {
        Ok(bytes)
    }
}

fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

/// The bytes, unpacked if they are in gzip's format.
pub(crate) fn unpacked(bytes: Vec<u8>, path: &Path) -> Result<Vec<u8>> {
    if is_packed(&bytes) {
        read_bounded(flate2::bufread::MultiGzDecoder::new(&bytes[..]), path)
    } else {
        Ok(bytes)
    }
}

/// The encoding, and the length of its byte-order mark.
fn detect(bytes: &[u8]) -> (&'static Encoding, usize) {
    let start = &bytes[..bytes.len().min(4096)];
    // UTF-16 text that is mostly ASCII has a zero in every other byte.
    let mostly_zero =
        |offset| 4 * start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > start.len();
    Encoding::for_bom(bytes).unwrap_or_else(|| match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => (UTF_16BE, 0),
        (false, true) => (UTF_16LE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    })
}

/// `name` is for messages.
pub(crate) fn decode(bytes: &[u8], name: &str) -> Result<String> {
    let unreadable = |why: String| {
        Error::new(ErrorKind::Io, format!("{name} {why}")).help("save it as plain text in UTF-8")
    };
    let (encoding, mark) = detect(bytes);
    let text = (encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]))
        .ok_or_else(|| unreadable(format!("is not valid {}", encoding.name())))?;
    if text.contains('\0') {
        return Err(unreadable("is not a text file, or is in UTF-32".to_owned()));
    }
    if encoding == WINDOWS_1252 && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        return Err(unreadable(format!(
            "mixes UTF-8 with another encoding, at line {}",
            valid.matches('\n').count() + 1
        )));
    }
    Ok(text.into_owned())
}

/// The same for a file whose words end up in the answer. No Western word has so many letters outside ASCII in a row.
pub(crate) fn decode_names(bytes: &[u8], name: &str) -> Result<String> {
    let is_foreign =
        |run: &[u8]| !run.iter().any(u8::is_ascii) && run.windows(2).any(|pair| pair[0] != pair[1]);
    let start = (detect(bytes).0 == WINDOWS_1252).then(|| bytes.windows(5).position(is_foreign)).flatten();
    let Some(start) = start else { return decode(bytes, name) };
    let line = 1 + memchr::memchr_iter(b'\n', &bytes[..start]).count();
    Err(Error::new(
        ErrorKind::Io,
        format!("{name} seems to be in another code page than Windows-1252, at line {line}"),
    )
    .help("save it in UTF-8"))
}

/// The file's bytes with more lines after them, in its own encoding and with its own line ends.
pub(crate) fn with_lines_added(bytes: &[u8], lines: &[String], name: &str) -> Result<Vec<u8>> {
    if is_packed(bytes) {
        return Err(Error::new(ErrorKind::Io, format!("{name} is packed, so no lines can be added"))
            .help("unpack it first"));
    }
    let text = decode(bytes, name)?;
    let line_end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    let gap = if text.ends_with(['\n', '\r']) { 1 } else { 2 };
    let added = line_end.repeat(gap) + &lines.join(line_end) + line_end;
    let encoded = match detect(bytes).0 {
        encoding if encoding == UTF_16LE => added.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding if encoding == UTF_16BE => added.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding => match encoding.encode(&added) {
            (encoded, _, false) => encoded.into_owned(),
            _ => {
                return Err(Error::new(
                    ErrorKind::Io,
                    format!("the new lines cannot be written in the encoding of {name}"),
                )
                .help("save it in UTF-8"));
            }
        },
    };
    Ok([bytes, &encoded].concat())
}

/// Replaces or creates a file in one step, so that a failure leaves it as it was.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    // A pipe or a device must be written to, and not replaced.
    if fs::metadata(path).is_ok_and(|own| !own.is_file()) {
        return match fs::write(path, bytes) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(io_error("write", path, &cause)),
            _ => Ok(()),
        };
    }
    let write = || {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |temporary| File::create_new(temporary))?;
        if let Ok(existing) = fs::metadata(&target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.write_all(bytes)?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    shutdown::uninterrupted(write).map_err(|cause| io_error("write", path, &cause))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "2 × café";
        let files = [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}").into_bytes(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            b"2 \xd7 caf\xe9".to_vec(),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes, "f").unwrap(), text);
            let longer = with_lines_added(&bytes, &["é".to_owned()], "f").unwrap();
            assert!(longer.starts_with(&bytes));
            assert_eq!(decode(&longer, "f").unwrap(), "2 × café\n\né\n");
        }
    }

    #[test]
    fn names_in_another_code_page_are_refused() {
        let cyrillic = encoding_rs::WINDOWS_1251.encode("club\nДинамо").0;
        assert!(decode_names(&cyrillic, "f").unwrap_err().to_string().contains("line 2"));
        assert_eq!(decode_names(&WINDOWS_1252.encode("hääyö ——————").0, "f").unwrap(), "hääyö ——————");
    }

    #[test]
    fn mixed_and_binary_files_are_refused() {
        assert!(decode(b"caf\xc3\xa9\ncaf\xe9", "f").unwrap_err().to_string().contains("line 2"));
        assert!(decode(b"\x7fELF\0\0\0\0\x01\x02", "f").unwrap_err().to_string().contains("not a text file"));
    }
}
