// Usage: command-line [slots] [status] [ask]. The built command, as a user runs it.
import { timeAsk, timeStatus } from './command-line/latency.js';
import { buildCommand } from './command-line/process.js';
import { measureSlots, simulateSlots } from './command-line/slots.js';

const parts = {
  async slots() {
    simulateSlots();
    await measureSlots();
  },
  status: timeStatus,
  ask: timeAsk,
};
const wanted = process.argv.slice(2);

await buildCommand();
for (const [name, part] of Object.entries(parts)) {
  if (wanted.length === 0 || wanted.includes(name)) await part();
}
