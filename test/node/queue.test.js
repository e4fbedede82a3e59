// A coordinator and workers, as real processes, on a real redis-server that has no persistence.
import fs from 'node:fs';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  assertBadInput,
  BOWL,
  bowlStudy,
  enter,
  killChildren,
  launch,
  linesOf,
  read,
  recordsOf,
  script,
  start,
  thalweg,
  until,
  write,
} from '../support/command-line.js';

const JOURNAL = 'study.journal.jsonl';
const PASSWORD = 'se@cret-4711';
const STUDY = bowlStudy({ maxEvaluations: 8 });
/** Waits on a trial for as long as the file hold-ID exists, and adds a line to hold-ID.seen. */
const HOLDING = script(`hold="$THALWEG_STUDY_FOLDER/hold-$THALWEG_TRIAL_ID"
env >> "$THALWEG_STUDY_FOLDER/environment"
test -e "$hold" && echo >> "$hold.seen"
while test -e "$hold"; do sleep 0.05; done
${BOWL}`);

test.after.each(killChildren);

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function startRedis(port) {
  port ??= await freePort();
  const server = launch('redis-server', [
    '--port',
    `${port}`,
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--requirepass',
    PASSWORD,
  ]);
  await Promise.race([
    until(() => server.output.includes('Ready to accept')),
    server.ended.then(() => assert.match(server.output, 'Ready to accept')),
  ]);
  return {
    port,
    url: `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`,
    kill: () => server.kill('SIGKILL'),
  };
}

async function countOutcomes({ url }) {
  const client = new Redis(url);
  return (await client.keys('*:outcome:*').finally(() => client.disconnect())).length;
}

const reached = (id, times = 1) => until(() => linesOf(`hold-${id}.seen`).length >= times);

async function serialRun() {
  enter({ simulate: HOLDING, 'study.json': STUDY });
  return { result: (await thalweg('run study.json --json')).json, calls: linesOf('calls') };
}

test('workers run their own command, and no password is written anywhere', async () => {
  enter({
    'head/study.json': { ...STUDY, command: ['touch', 'hacked'] },
    'node/study.json': STUDY,
    'node/simulate': HOLDING.replace(BOWL, `test $THALWEG_TRIAL_ID = 2 && exit 3; ${BOWL}`),
  });
  const redis = await startRedis();
  const worker = await start('worker node/study.json --parallel 2', {
    env: { ...process.env, THALWEG_QUEUE: redis.url },
  });
  const run = await thalweg(`run head/study.json --parallel 3 --json --queue ${redis.url}`);
  assert.equal([run.json.evaluations, run.json.failures, linesOf('node/calls').length], [8, 1, 7]);
  assert.match(run.errors, new RegExp(`trial 2 failed on .*/${worker.pid}/\\d: exit code 3`));
  const stopped = await worker.kill('SIGTERM');
  assert.match(stopped.errors, 'Stopped');

  await assertBadInput(
    `run head/study.json --queue ${redis.url.replace('se%40', 'wrong')}`,
    /^error: Redis at redis:\/\/127.0.0.1:\d+ .*Check the password/,
  );
  const typo = await thalweg(`run head/study.json --queu=${redis.url}`);
  const paths = fs
    .readdirSync('.', { recursive: true })
    .filter((path) => fs.statSync(path).isFile());
  assert.not(paths.some((path) => path.endsWith('hacked')));
  for (const text of [run.errors, stopped.errors, typo.errors, ...paths.map(read)])
    assert.not.match(text, 'cret-4711');

  write({ 'node/study.json': { ...STUDY, parameters: { x: '0..1', y: '0..1' } } });
  await start(`worker node/study.json --queue ${redis.url}`);
  await assertBadInput(
    `run head/study.json --fresh --queue ${redis.url}`,
    /worker on .* does not allow a trial's point/,
  );

  await redis.kill();
  await assertBadInput(
    `worker node/study.json --queue ${redis.url}`,
    /cannot be used \(.*ECONNREFUSED/,
  );
  await assertBadInput('worker node/study.json --queue head:6379', /must be a URL such as/);
});

test('a worker that is killed or stopped mid-trial costs only that trial', async () => {
  const { result, calls } = await serialRun();
  enter({ simulate: HOLDING, 'study.json': STUDY, 'hold-3': '' });
  const { url } = await startRedis();
  const run = await start(`run study.json --json --queue ${url}`);
  const killed = await start(`worker study.json --queue ${url} --lease 2`);
  await reached(3);
  await killed.kill('SIGKILL');
  const stopped = await start(`worker study.json --queue ${url} --lease 2`);
  await reached(3, 2);
  await stopped.kill('SIGINT');
  fs.rmSync('hold-3');
  await start(`worker study.json --queue ${url}`);
  assert.equal((await run.ended).json, result);
  assert.equal(linesOf('calls'), calls);
});

test('what a worker finishes while the coordinator, or Redis, or both are down is not lost', async () => {
  const { result, calls } = await serialRun();
  enter({
    simulate: HOLDING,
    'study.json': STUDY,
    'hold-1': '',
    'hold-3': '',
    'hold-5': '',
    'hold-6': '',
  });
  let redis = await startRedis();
  const coordinate = () => start(`run study.json --json --queue ${redis.url}`);
  const finish = async (id) => {
    fs.rmSync(`hold-${id}`);
    await until(() => linesOf('calls').length > id);
  };
  await start(`worker study.json --queue ${redis.url}`);
  let run = await coordinate();

  await reached(1);
  await run.kill('SIGKILL');
  await finish(1);
  await until(async () => (await countOutcomes(redis)) === 2);
  await redis.kill();
  redis = await startRedis(redis.port);
  run = await coordinate();

  await reached(3);
  await redis.kill();
  await finish(3);
  await until(() => run.errors.includes('is lost'));
  redis = await startRedis(redis.port);

  await reached(5);
  await redis.kill();
  const { errors } = await run.kill('SIGINT');
  assert.match(errors, 'thalweg run study.json --json --queue redis://***@127.0.0.1');
  redis = await startRedis(redis.port);
  run = await coordinate();
  await finish(5);

  await reached(6);
  await run.kill('SIGKILL');
  run = await coordinate();
  await finish(6);
  assert.equal((await run.ended).json, result);
  assert.equal(linesOf('calls'), calls);
  assert.equal(
    recordsOf(JOURNAL, 'tell').map(({ tell }) => tell),
    [0, 1, 2, 3, 4, 5, 6, 7],
  );
});

test.run();
