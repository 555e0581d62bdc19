import { Input } from '@adminjs/design-system'

export default function Weight({ record, onChange }) {
  return (
    <Input
      aria-label={`Weight of ${record.params.name ?? 'the tool'}`}
      value={record.params['specs.weight'] ?? ''}
      onChange={({ target }) => onChange('specs.weight', target.value)}
    />
  )
}
