//! The admin token of a server that was given no tokens. It lies in the store, so whoever may read
//! the store's files may also change its indexes.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use ring::rand::{SecureRandom, SystemRandom};

use crate::server::SHORTEST_TOKEN;

const OWNER_ONLY: u32 = 0o600;

pub fn path(store: &Path) -> PathBuf {
    store.join("admin-token")
}

/// The store's token, if it has one that this user may read.
pub fn read(store: &Path) -> Option<String> {
    let token = fs::read_to_string(path(store)).ok()?.trim().to_owned();
    (token.len() >= SHORTEST_TOKEN).then_some(token)
}

/// The store's token, which is made if there is none. It outlasts a restart, so programs may keep a copy.
pub fn read_or_make(store: &Path) -> io::Result<String> {
    if let Some(token) = read(store) {
        // A copy of the store may have lost the file's mode.
        fs::set_permissions(path(store), Permissions::from_mode(OWNER_ONLY))?;
        return Ok(token);
    }
    let mut bytes = [0; 24];
    SystemRandom::new().fill(&mut bytes).map_err(|_| io::Error::other("the system gives no random numbers"))?;
    let token: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    let mut file = tempfile::Builder::new().permissions(Permissions::from_mode(OWNER_ONLY)).tempfile_in(store)?;
    file.write_all(format!("{token}\n").as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path(store))?;
    Ok(token)
}
