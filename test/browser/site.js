// A web server on loopback, for pages that tests make up.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };

/** `files` maps a path such as `/index.html` to its text, and may be added to later. */
export async function serve(files) {
  const server = createServer(({ url }, response) => {
    response.writeHead(url in files ? 200 : 404, {
      'Content-Type': TYPES[extname(url)] ?? 'text/plain',
    });
    response.end(files[url]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => server.close() };
}
