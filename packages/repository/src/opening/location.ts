/** A location without any password that it holds, for showing and recording. */
export function displayLocation(location: string): string {
  return location.replace(/^([a-z0-9+.-]+:\/\/[^/:@]*):[^/]*@/i, '$1@');
}
