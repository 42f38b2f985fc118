//! What differs between a Unix socket and a Windows named pipe.

use std::io;

use interprocess::local_socket::prelude::*;
use interprocess::local_socket::{GenericFilePath, Listener, ListenerOptions, Stream};

pub use platform::{Endpoint, KIND, hang_up, remove_dead};

pub fn connect(address: &str) -> io::Result<Stream> {
    Stream::connect(address.to_fs_name::<GenericFilePath>()?)
}

fn options(address: &str) -> io::Result<ListenerOptions<'_>> {
    Ok(ListenerOptions::new().name(address.to_fs_name::<GenericFilePath>()?))
}

#[cfg(unix)]
mod platform {
    use std::fs::{self, Permissions};
    use std::net::Shutdown;
    use std::os::unix::fs::{FileTypeExt, PermissionsExt};
    use std::path::{Path, PathBuf};
    use std::{env, io};

    use tempfile::TempDir;

    use super::{Listener, Stream, connect, options};

    pub const KIND: &str = "unix";
    const SOCKET: &str = "bendplan.sock";

    /// The socket lies outside the watched folder, whose path may exceed the hundred bytes that an
    /// address holds, and whose file system may have no sockets.
    pub struct Endpoint {
        pub address: String,
        /// Its mode keeps other users out, from before the socket exists. macOS ignores a socket's own.
        _folder: TempDir,
    }

    impl Endpoint {
        pub fn open() -> io::Result<(Self, Listener)> {
            let preferred = env::var_os("XDG_RUNTIME_DIR").map_or_else(env::temp_dir, PathBuf::from);
            Self::open_in(&preferred).or_else(|_| Self::open_in(Path::new("/tmp")))
        }

        /// False once something has tidied the socket away.
        pub fn exists(&self) -> bool {
            Path::new(&self.address).exists()
        }

        fn open_in(parent: &Path) -> io::Result<(Self, Listener)> {
            let folder = tempfile::Builder::new()
                .prefix("bendplan-")
                .permissions(Permissions::from_mode(0o700))
                .tempdir_in(parent)?;
            let address =
                folder.path().join(SOCKET).to_str().ok_or(io::ErrorKind::InvalidFilename)?.to_owned();
            let listener = options(&address)?.create_sync()?;
            fs::set_permissions(&address, Permissions::from_mode(0o600))?;
            Ok((Self { address, _folder: folder }, listener))
        }
    }

    /// Wakes the threads that are blocked on the stream.
    pub fn hang_up(Stream::UdSocket(stream): &Stream) {
        let _ = stream.inner().shutdown(Shutdown::Both);
    }

    /// Removes the socket that a killed agent left.
    pub fn remove_dead(address: &str) {
        let path = Path::new(address);
        let is_dead = path.ends_with(SOCKET)
            && fs::symlink_metadata(path).is_ok_and(|found| found.file_type().is_socket())
            && connect(address).is_err_and(|error| error.kind() == io::ErrorKind::ConnectionRefused);
        if is_dead && fs::remove_file(path).is_ok() {
            let _ = path.parent().map(fs::remove_dir);
        }
    }
}

#[cfg(windows)]
mod platform {
    use std::hash::{BuildHasher, RandomState};
    use std::io;

    use interprocess::os::windows::local_socket::ListenerOptionsExt;
    use interprocess::os::windows::security_descriptor::SecurityDescriptor;
    use widestring::u16cstr;

    use super::{Listener, Stream, options};

    pub const KIND: &str = "pipe";

    pub struct Endpoint {
        pub address: String,
    }

    impl Endpoint {
        pub fn open() -> io::Result<(Self, Listener)> {
            let address =
                format!(r"\\.\pipe\bendplan-{:016x}", RandomState::new().hash_one(std::process::id()));
            // The default descriptor would let everyone read.
            let owner_only = SecurityDescriptor::deserialize(u16cstr!("D:P(A;;GA;;;OW)"))?;
            let listener = options(&address)?.security_descriptor(owner_only).create_sync()?;
            Ok((Self { address }, listener))
        }

        pub fn exists(&self) -> bool {
            true
        }
    }

    /// A blocked pipe cannot be woken, so its threads end when the client next reads, writes or closes.
    pub fn hang_up(_stream: &Stream) {}

    /// A pipe goes with its process.
    pub fn remove_dead(_address: &str) {}
}
