/** A location without any password that it holds, for showing and recording. */
export function displayLocation(location: string): string {
  return location
    .replace(/((?:[a-z0-9+.-]:\/\/|^sftp:(?!\/))[^/:@]*):[^/]*@/i, '$1@')
    .replace(/([,?&]\w*(?:pass|secret|token|key|sig)\w*=)[^,:&]*/gi, '$1…');
}
