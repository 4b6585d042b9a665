import type { VNode } from 'preact';
import { link } from '../address/link.js';
import type { Schema } from '../api/types.js';
import { formatBytes, formatNumber } from '../text/amounts.js';
import { shortId, visible } from '../text/names.js';
import { Card } from '../ui/card.js';
import { Facts } from '../ui/facts.js';
import { Remarks } from '../ui/remarks.js';
import { CheckResult, RotationResult } from './upkeep-results.js';
import { lengthOf } from './words.js';

export function CopyResults({ result }: { result: Schema<'CopyResult'> }): VNode {
  return (
    <>
      {(result.copies ?? [result]).map(({ destination, copied, alreadyThere, bytesStored, damaged }) => (
        <Card key={destination} title={`Copy to ${visible(destination)}`}>
          <Facts
            of={{
              'Snapshots copied': lengthOf(copied),
              'There already': formatNumber(alreadyThere),
              Sent: formatBytes(bytesStored),
            }}
          />
          <Remarks
            tone="bad"
            title="Damaged, and so not copied"
            items={damaged.map((id) => ({ path: '', message: `Snapshot ${shortId(id)}` }))}
          />
        </Card>
      ))}
    </>
  );
}

export function BackupResult({ result, job }: { result: Schema<'BackupResult'>; job: string | null }): VNode {
  const { snapshot, name, files, bytes, bytesStored, notes, rotation, copy, copies, check } = result;
  // `copy` is absent when the first destination failed, though others were reached.
  const reached = copy ?? copies?.[0];
  const browse = snapshot && (
    <a class="button" href={link('browse', { job: job ?? undefined, name, snapshot })}>
      Browse
    </a>
  );
  return (
    <>
      <Card title={snapshot ? `Snapshot ${shortId(snapshot)}` : 'A dry run, which stored nothing'} actions={browse}>
        <Facts
          of={{
            'New files': formatNumber(files.new),
            Changed: formatNumber(files.changed),
            Unchanged: formatNumber(files.unchanged),
            Size: formatBytes(bytes),
            'Added to the repository': formatBytes(bytesStored),
          }}
        />
        <Remarks tone="info" title="Notes" items={notes} />
      </Card>
      {rotation && <RotationResult result={rotation} />}
      {reached && <CopyResults result={{ ...reached, copies }} />}
      {check && <CheckResult result={check} />}
    </>
  );
}
