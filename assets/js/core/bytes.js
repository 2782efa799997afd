// Bytes as the base64 text in which they travel.

const CHUNK = 0x8000;

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  let binary = "";
  for (let start = 0; start < bytes.length; start += CHUNK) {
    binary += String.fromCharCode(...bytes.subarray(start, start + CHUNK));
  }
  return btoa(binary);
}

/** @param {string} text */
export function fromBase64(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

const ARRAYS = { f4: Float32Array, i1: Int8Array };

/**
 * An array in the form that plotly.js and the playback share.
 * @param {Packed} packed
 * @returns {Numbers}
 */
export const unpacked = ({ dtype, bdata }) => new ARRAYS[dtype](fromBase64(bdata).buffer);
