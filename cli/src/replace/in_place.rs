//! Replaces a file atomically: the new text is written beside it, and renamed over it when it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// The new text of a file. It is removed unless it is committed.
pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    original: Metadata,
}

/// The file, and a draft of its replacement. A symbolic link stays, and leads to the new file.
pub fn open(path: &Path) -> io::Result<(File, Draft)> {
    let target = fs::canonicalize(path)?;
    let original = fs::metadata(&target)?;
    let Some(folder) = target.parent().filter(|_| original.is_file()) else {
        return Err(io::Error::other("not a regular file"));
    };
    let input = File::open(&target)?;
    let file = tempfile::Builder::new().prefix(".pawl-").tempfile_in(folder)?;
    Ok((input, Draft { file, target, original }))
}

impl Draft {
    pub fn commit(self) -> io::Result<()> {
        let file = self.file.as_file();
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can give a file away. Anyone else keeps the group, if they are in it.
            let (owner, group) = (Some(self.original.uid()), Some(self.original.gid()));
            _ = fchown(file, owner, group).or_else(|_| fchown(file, None, group));
        }
        file.set_permissions(self.original.permissions())?;
        file.sync_all()?;
        let now = fs::metadata(&self.target)?;
        if now.len() != self.original.len() || now.modified().ok() != self.original.modified().ok()
        {
            return Err(io::Error::other("another program wrote to it meanwhile"));
        }
        self.file.persist(&self.target).map(drop).map_err(|failure| failure.error)
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
