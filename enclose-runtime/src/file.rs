//! Replaces a file whole, or not at all.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, io, process};

/// Numbers the drafts, since several threads may save into one folder.
static DRAFTS: AtomicUsize = AtomicUsize::new(0);

/// Writes beside the file and then renames, so that a failure leaves an earlier file whole.
pub fn replace(path: &Path, contents: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".enclose-{}-{number}.tmp", process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written = io::Write::write_all(&mut file, contents.as_bytes())
        .and_then(|()| existing.map_or(Ok(()), |old| file.set_permissions(old.permissions())));
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}
