import { Box, Button } from '@adminjs/design-system'
import { BasePropertyComponent, useRecord, useResource } from 'adminjs'
import { useNavigate } from 'react-router'

export default function Rename({ record: opened, resource }) {
  const { record, handleChange, submit } = useRecord(opened, resource.id, {
    includeParams: ['name'],
  })
  const { properties } = useResource('Tool')
  const navigate = useNavigate()
  return (
    <Box variant="container">
      <BasePropertyComponent
        {...{ record, resource }}
        where="edit"
        property={properties.name}
        onChange={handleChange}
      />
      <Button
        variant="contained"
        onClick={() => submit().then(({ data }) => navigate(data.redirectUrl))}
      >
        Use this name
      </Button>
    </Box>
  )
}
