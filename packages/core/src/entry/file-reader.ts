import type { ReaderReply, ReaderRequest } from '../source/file-reader.js';
import { receive, send, sendBytes } from '../source/frames.js';
import { DirectFile, openDescriptor } from '../source/source-file.js';

const files = new Map<number, DirectFile>();
const bytes = Buffer.allocUnsafeSlow(1024 * 1024);

function answer(request: ReaderRequest): ReaderReply {
  const file = files.get(request.file)!;
  try {
    if (request.call === 'read') return { length: file.read(bytes.subarray(0, request.length), request.position) };
    if (request.call === 'isHole') return { isHole: file.isHole(request.position, request.length) };
    if (request.call === 'stat') return { stat: file.stat() };
    if (request.call === 'open') files.set(request.file, new DirectFile(openDescriptor(request.path)));
    else if (files.delete(request.file)) file[Symbol.dispose]();
    return {};
  } catch (error) {
    const { name, message, code, errno, syscall, path } = error as NodeJS.ErrnoException;
    return { error: { name, message, code, errno, syscall, path } };
  }
}

// This ends by throwing, when the parent has closed the pipe.
for (;;) {
  const reply = answer(receive(0));
  send(1, reply);
  sendBytes(1, bytes.subarray(0, reply.length ?? 0));
}
