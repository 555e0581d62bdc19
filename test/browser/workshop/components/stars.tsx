import { Badge } from '@adminjs/design-system'

export default function Stars({ record, property, where }) {
  return (
    <Badge variant="primary" title={where}>
      {record.params[property.path] ?? 0} of 3
    </Badge>
  )
}
