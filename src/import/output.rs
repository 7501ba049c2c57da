//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Temporary;

/// By any path, symbolic link or hard link. Opening a pipe would wait, so only plain files count.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// Replaces the file at `path`, or the one that it links to, in one step, and keeps its permissions.
/// A device or pipe cannot be replaced, so it is written directly.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = match fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => return fs::write(path, bytes),
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if existing.is_some() {
        // Renaming asks only the folder's permission, so it would replace a read-only file.
        fs::OpenOptions::new().write(true).open(path)?;
    }
    let Some(target) = link_target(path) else { return fs::write(path, bytes) };
    let folder = target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Made as any new file is, so that the umask decides its permissions.
    let create = |path: &Path| fs::File::create_new(path);
    let (_listed, mut temporary) =
        Temporary::new(|| tempfile::Builder::new().prefix(".glowworm-").make_in(folder, create))?;
    // Only if they differ, since some file systems refuse any change of permissions.
    if let Some(metadata) = existing
        && metadata.permissions() != temporary.as_file().metadata()?.permissions()
    {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target)?;
    Ok(())
}

/// Follows links by hand, because the last may point at a file that does not exist yet. `None` for
/// a link that stands for an open descriptor, as `/dev/stdout` does when it is redirected to a file.
fn link_target(path: &Path) -> Option<PathBuf> {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let mut chain: Vec<_> = std::iter::successors(Some(path.into()), follow).take(MOST_LINKS).collect();
    let is_descriptor = |link: &PathBuf| link.starts_with("/proc") || link.starts_with("/dev/fd");
    if chain.iter().any(is_descriptor) { None } else { chain.pop() }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn mode(path: &Path) -> u32 {
        fs::metadata(path).unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn links_and_permissions_survive_and_nothing_is_left_behind() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link, plain] = ["file", "link", "plain"].map(|name| folder.path().join(name));
        symlink("file", &link).unwrap();
        write_atomically(&link, b"first").unwrap();
        fs::write(&plain, "").unwrap();
        assert_eq!(mode(&file), mode(&plain));

        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&link, b"second").unwrap();
        assert_eq!((fs::read(&file).unwrap(), mode(&file)), (b"second".into(), 0o640));
        assert!(link.is_symlink());
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }

    #[test]
    fn a_pipe_is_written_and_not_replaced() {
        use std::os::unix::fs::FileTypeExt;
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        std::thread::scope(|scope| {
            scope.spawn(|| write_atomically(&pipe, b"picture").unwrap());
            assert_eq!(fs::read(&pipe).unwrap(), b"picture");
        });
        assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
    }

    #[test]
    fn a_missing_folder_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let error = write_atomically(&folder.path().join("gone/file"), b"").unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::NotFound);
    }
}
