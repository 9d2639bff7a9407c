/**
 * Keeps a folder to one process. The lock is a listening socket, which the system closes however its owner dies, so
 * nothing rests on a clock or on a process id that may have been given out again.
 */
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdir, realpath, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { systemCodeOf } from '../system-errors.js';

const LOCK_NAME = /^lock-(\d+)-[0-9a-f]{8}$/;

type Unlock = () => void;

const inUse = (folder: string, holder: string): Error =>
  new Error(`The home folder ${folder} is in use by ${holder}. Stop it, or give this proxy another --home-dir.`);

async function listenAt(path: string): Promise<Unlock> {
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen({ path }), 'listening');
  return () => void server.close();
}

async function isHeld(path: string): Promise<boolean> {
  const socket = connect({ path });
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    const code = systemCodeOf(error);
    return code !== 'ECONNREFUSED' && code !== 'ENOENT' && code !== 'ENOTSOCK';
  } finally {
    socket.destroy();
  }
}

/** A named pipe has one owner, and leaves nothing behind. */
async function lockOnWindows(folder: string): Promise<Unlock> {
  const name = createHash('sha256')
    .update(await realpath(folder))
    .digest('hex');
  return listenAt(`\\\\.\\pipe\\tenderlight-${name}`).catch((error) => {
    throw systemCodeOf(error) === 'EADDRINUSE' ? inUse(folder, 'another process') : error;
  });
}

/** Also makes `folder` the working directory, because a socket's path may be only about 100 bytes long. */
export async function lockFolder(folder: string): Promise<Unlock> {
  if (process.platform === 'win32') return lockOnWindows(folder);
  process.chdir(folder);
  // Each shows its own lock before it looks for others, so of two that start together at least one sees the other.
  const own = `lock-${process.pid}-${randomBytes(4).toString('hex')}`;
  const unlock = await listenAt(own);
  try {
    for (const name of await readdir(folder)) {
      const [, pid] = LOCK_NAME.exec(name) ?? [];
      if (!pid || name === own) continue;
      if (await isHeld(name)) throw inUse(folder, `process ${pid}`);
      await rm(name, { force: true });
    }
    return unlock;
  } catch (error) {
    unlock();
    throw error;
  }
}
