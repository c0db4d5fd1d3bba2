use crate::Result;
use crate::embedder_types::Caller;
use crate::job::Job;
use crate::rules::charsets::Charset;
use crate::types::Errno;

/// The longest text that is converted.
pub const TEXT_MAX: usize = 1 << 20;

impl Job {
    /// Converts UTF-8 to the job's CCSID.
    pub fn encode(&self, text: &[u8]) -> Result<Vec<u8>> {
        Ok(self.charset(Caller::Native).encode(convertible(text)?)?.into_owned())
    }

    /// Converts bytes in `ccsid`, or else the job's, to text.
    pub fn decode(&self, bytes: &[u8], ccsid: Option<u16>) -> Result<String> {
        let charset = ccsid.map_or(Some(self.charset(Caller::Native)), Charset::of).ok_or(Errno::Einval)?;
        Ok(charset.to_text(convertible(bytes)?))
    }
}

fn convertible(bytes: &[u8]) -> Result<&[u8]> {
    if bytes.len() <= TEXT_MAX { Ok(bytes) } else { Err(Errno::Enametoolong) }
}
