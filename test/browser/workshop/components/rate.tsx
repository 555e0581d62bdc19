import { Button } from '@adminjs/design-system'
import { styled } from '@adminjs/design-system/styled-components'

const Row = styled.div`
  display: flex;
  gap: ${({ theme }) => theme.space.sm};
`

export default function Rate({ record, filter, property, onChange }) {
  const chosen = Number((filter ?? record.params)[property.path])
  return (
    <Row>
      {[1, 2, 3].map((count) => (
        <Button
          key={count}
          type="button"
          size="sm"
          variant={count === chosen ? 'contained' : 'outlined'}
          aria-pressed={count === chosen}
          onClick={() => onChange(property.path, count)}
        >
          {'★'.repeat(count)}
        </Button>
      ))}
    </Row>
  )
}
