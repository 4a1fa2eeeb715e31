// The entry of a report.
import { byId, complain } from "./dom.js";
import { showDownloads } from "./downloads.js";
import { RecordedRun } from "./recorded.js";
import { Viewer } from "./viewer.js";

async function start() {
  const viewer = new Viewer();
  const source = await RecordedRun.unpack(byId("recording").dataset.gzip ?? "");
  showDownloads(source.run, []);
  await viewer.open(source, Infinity);
}

start().catch(complain);
